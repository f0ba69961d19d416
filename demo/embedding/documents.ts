/** Makes up an embedding: each topic is a winding chain of clumps, with finer clumps inside them. */
const TOPICS = ["Art", "Biology", "Cooking", "History", "Law", "Music", "Physics", "Sport"];
const CLUMPS = 14;
const KNOTS = 40;

/** Park and Miller's generator, so that every visit shows the same picture. */
let seed = 20_240_917;
const uniform = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
const normal = (): number =>
  Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

function knotsOf(topic: string, place: number) {
  let heading = (2 * Math.PI * place) / TOPICS.length;
  let [x, y] = [Math.cos(heading), Math.sin(heading)].map((along) => along * (4 + 3 * (place % 2)));
  heading += Math.PI / 3;
  return Array.from({ length: CLUMPS }).flatMap(() => {
    heading += 0.7 * normal();
    [x, y] = [x + 0.5 * Math.cos(heading), y + 0.5 * Math.sin(heading)];
    const size = 0.15 + 0.4 * uniform();
    return Array.from({ length: KNOTS }, () => {
      const spread = size * (0.1 + uniform());
      return { topic, x: x + size * normal(), y: y + size * normal(), spread };
    });
  });
}

export function generateDocuments(length: number) {
  const byTopic = TOPICS.map(knotsOf);
  const [x, y, score] = [0, 1, 2].map(() => new Float32Array(length));
  const id = new Uint32Array(length);
  const topic = new Array<string>(length);
  for (let row = 0; row < length; row++) {
    // The power makes some topics commoner than others, and the 3 keeps those from being neighbours.
    const knots = byTopic[(3 * Math.floor(TOPICS.length * uniform() ** 1.4)) % TOPICS.length];
    const knot = knots[Math.floor(knots.length * uniform())];
    x[row] = knot.x + knot.spread * normal();
    y[row] = knot.y + knot.spread * normal();
    score[row] = Math.round(100 * uniform()) / 100;
    id[row] = row + 1;
    topic[row] = knot.topic;
  }
  return { id, topic, score, x, y };
}

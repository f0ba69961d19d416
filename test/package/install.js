import { cp, mkdir, readdir, symlink, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../../scripts/project.js";
import { workbook } from "../io/workbook.js";
import { outputOf } from "../support/command.js";

const NOT_SOURCE = /^(\.git|\.cache|node_modules|dist|site|test)$/;

/** Commits a copy of the working tree, so that what is tested is what is here now, unbuilt. */
export async function copyToRepository(folder) {
  const filter = (path) => !NOT_SOURCE.test(relative(ROOT, path));
  await cp(ROOT, folder, { recursive: true, filter });
  // Demos may borrow the tests' sample files.
  await cp(join(ROOT, "test/fixtures"), join(folder, "test/fixtures"), { recursive: true });
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  const git = (...args) =>
    outputOf("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], { cwd: folder });
  await git("init");
  await git("add", ".");
  await git("commit", "--no-verify", "-m", "Copy");
  return `git+${pathToFileURL(folder)}`;
}

/** Runs `npm pack` in a copy, and gives the tarball's path. */
export async function pack(folder) {
  await symlink(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  await outputOf("npm", ["pack"], { cwd: folder });
  const tarball = (await readdir(folder)).find((name) => name.endsWith(".tgz"));
  return join(folder, tarball);
}

export const npm = (args, cwd) =>
  outputOf("npm", [...args, "--prefer-offline", "--no-audit", "--no-fund"], { cwd });

/** Copies one of the projects beside this file to `folder`, with files for it to read. */
async function copyProject(name, folder) {
  await cp(join(ROOT, "test/package", name), folder, { recursive: true });
  await mkdir(join(folder, "public"));
  for (const file of ["meuse.csv", "ordered-pyarrow.parquet"]) {
    await cp(join(ROOT, "test/fixtures", file), join(folder, "public", file));
  }
  await writeFile(join(folder, "public/book.xlsx"), workbook({ Data: [["x"], [1], [2]] }));
}

/** Makes a project in `folder` that has nothing but the package, installed from `source`. */
export async function installApp(folder, source) {
  await copyProject("app", folder);
  await writeFile(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await npm(["install", source], folder);
}

/** Makes a project in `folder` that has every bundler, at the version of its lock file. */
export async function installBundlers(folder, tarball) {
  await copyProject("bundlers", folder);
  await npm(["install", tarball], folder);
}

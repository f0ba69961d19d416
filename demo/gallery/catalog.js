/**
 * The figures, in order. Each is a module in figures/ whose default export is a spec. `warnings`
 * announces the codes that it gives, and `needsCpu` that some of its work has no GPU pass.
 */

export const FIGURE_WIDTH = 680;

const CREDITS = {
  volcano: "R's datasets package, through vega-datasets",
  meuse: "Rikken and Van Rijn 1993, from the R package sp",
  weather: "NOAA, through vega-datasets",
  flights: "U.S. Bureau of Transportation Statistics, through vega-datasets",
  winds: "simulated winds over northwestern Europe, from vega-datasets",
  zipCodes: "GeoNames (CC BY 4.0), through vega-datasets",
  states:
    "GeoNames (CC BY 4.0), and the U.S. Census Bureau through US Atlas (ISC), from vega-datasets",
  earthquakes:
    "U.S. Geological Survey, and Natural Earth through World Atlas (ISC), from vega-datasets",
  penguins: "Kristen Gorman and Palmer Station LTER (CC0), through vega-datasets",
  countries: "Gapminder (CC BY 4.0), through vega-datasets",
  unemployment: "U.S. Bureau of Labor Statistics, through vega-datasets",
  rainfall: "Climate Forecast System version 2, through vega-datasets",
};

function figure(name, title, data, caption, more) {
  return { name, title, caption, credit: CREDITS[data], height: 480, warnings: [], ...more };
}

// prettier-ignore
export const SECTIONS = {
  "The classics of loa": [
    figure("volcano", "A matrix", "volcano",
      "The heights of Maunga Whau, on a grid of 10 m."),
    figure("copper-surface", "A smooth surface", "meuse",
      "A loess fit of the log of copper in the flood plain of the Meuse, masked where no sample is near.", { height: 540, needsCpu: true }),
    figure("density", "Density, by a condition", "weather",
      "Four years of days in two cities. The panels share their limits, breaks and key.", { height: 400 }),
    figure("bins", "A statistic in bins", "weather",
      "The mean of z in each bin. Seattle's hot days swing most between night and day.", { height: 400 }),
    figure("copper-samples", "Colour and size from z", "meuse",
      "The 155 soil samples themselves. One key stands for both colour and size.", { height: 540 }),
    figure("zcase-panels", "Zcases as panels", "meuse",
      "Three terms on the left of the formula, each in a panel, on one scale.", { height: 340 }),
  ],
  "One coordinate": [
    figure("histogram", "A histogram, before its total", "flights",
      "The flights that were over 15 minutes late, and in grey all of them. Delays build up through the day.", { height: 360 }),
    figure("density-curves", "Density curves", "penguins",
      "Each species has its own bandwidth, and the area under its curve is its number of birds.", { height: 360, warnings: ["dropped-rows"] }),
  ],
  "Calendars": [
    figure("week", "Hours of the week", "flights",
      "The mean of a test is a share. Weekday evenings are the worst.", { height: 340 }),
    figure("days", "A calendar heat map", "weather",
      "Each day of four years in Seattle, with a panel for each year."),
  ],
  "Layers, and panels of your own": [
    figure("layers", "Layers", "meuse",
      "A surface, its threshold of 500 mg/kg, the samples, an outline round them and a rule.", { height: 560, needsCpu: true }),
    figure("regions", "Highest-density regions", "penguins",
      "The smallest areas that hold 50%, 80% and 95% of the penguins' density.", { warnings: ["dropped-rows"] }),
    figure("trends", "Trends", "penguins",
      "A line for each species, with its 95% band. Over all birds together the slope would be negative.", { warnings: ["dropped-rows"] }),
    figure("marginals", "Marginals", "weather",
      "The counts of each column and row of bins, on one scale for both cities.", { height: 420 }),
    figure("pies", "A panel of your own", "meuse",
      "A pie for each southern sample, with a size that follows the sum of its metals."),
  ],
  "Polar and ternary plots": [
    figure("polar", "Polar coordinates", "winds",
      "The density of winds by speed and direction. It is estimated in the plane, and so has no seam at north.", { height: 520 }),
    figure("sectors", "Sectors round the clock", "flights",
      "With a period of 24 the angle is the time of departure. Delays build up through the day.", { height: 520 }),
    figure("ternary", "Ternary coordinates", "meuse",
      "The shares of three metals in each sample. The limits keep the top of the triangle, where zinc is over half."),
  ],
  "Maps": [
    figure("map-states", "A density under outlines", "states",
      "Zip codes in an equal-area projection. The table reaches Guam and Samoa, so bounds choose the view.", { height: 400 }),
    figure("map-globe", "The whole globe", "earthquakes",
      "A week of earthquakes in 2018. The small ones are recorded mainly in the United States.", { height: 340 }),
    figure("map-pacific", "Across 180°", "earthquakes",
      "Those of magnitude 2.5 or more, round the Pacific. The deep ones lie in its west."),
  ],
  "Groups, zcases and conditions": [
    figure("group-contours", "Contours by group", "penguins",
      "Each species has its own density. Two birds were not measured.", { warnings: ["dropped-rows"] }),
    figure("groups-mixed", "Groups, mixed", "weather",
      "A bin mixes the cities' colours by their shares of it. Opacity shows the count."),
    figure("groups-dominant", "Groups, the largest winning", "zipCodes",
      "Each bin takes the colour of the commonest first digit of its ZIP codes.", { height: 380 }),
    figure("zcases-overlaid", "Zcases overlaid", "meuse",
      "Two surfaces in one panel become contours of two colours, in mg/kg.", { height: 540, needsCpu: true }),
    figure("two-conditions", "Two conditions", "weather",
      "The first condition runs across, and the second down.", { height: 440 }),
    figure("intervals", "A numeric condition", "flights",
      "Distance has too many values for a panel each, so it is cut into intervals of equal count."),
    figure("free-scales", "Free scales", "unemployment",
      "Each industry has its own y axis, over a shared axis of time.", { height: 420 }),
  ],
  "Axes and colour": [
    figure("hexagons", "Hexagons on log and symlog axes", "flights",
      "Symlog keeps zero and early arrivals. The hexagons are regular on screen, whatever the axes."),
    figure("log-axis", "Groups and sizes on a log axis", "countries",
      "With groups, colour goes to them, and z sets the size alone."),
    figure("categories", "Categories against time", "unemployment",
      "Text makes a categorical axis, and dates a time axis.", { height: 380 }),
    figure("diverging", "Diverging colour", "flights",
      "Morning flights arrive early and evening flights late. Bins of under 100 flights are left out.", { needsCpu: true }),
    figure("eq-hist", "Bands of equal count", "rainfall",
      "With eqHist, every colour covers equally many cells, and the key shows what that takes.", { height: 420 }),
    figure("continuous", "Continuous colour", "weather",
      "The normal temperature in Seattle at each hour of the year.", { height: 400, needsCpu: true }),
    figure("many-rows", "200,000 points", "flights",
      "Marks shrink as they crowd, and alphaRegions lets those underneath show."),
    figure("dark", "The dark theme", "zipCodes",
      "The density of 42,049 ZIP codes, with a narrow kernel. It is so skewed that colour turns to log by itself.", { height: 380 }),
  ],
};

export const FIGURES = Object.values(SECTIONS).flat();

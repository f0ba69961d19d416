/** Compiled and never run. Were the types missing or `any`, these would be errors. */
import type { compute, kernelDensity, plot, Spec, SpecChanges } from "trellis-gl";
import type { listUpdate, matrixHandler } from "trellis-gl/handlers";
import type { readTable, TableColumns } from "trellis-gl/io";
import type { sqlTable } from "trellis-gl/sql";

type Accepts<Wanted, Given> = Given extends Wanted ? true : false;
type DensityOptions = Parameters<typeof kernelDensity>[0];
type Result = Awaited<ReturnType<typeof compute>>;

export const takesNumber: Accepts<DensityOptions, { adjust: 2 }> = true;
export const refusesText: Accepts<DensityOptions, { adjust: "wide" }> = false;
export const knowsGrids: Accepts<Result["panels"][0]["grids"][0]["z"], string> = false;
export const knowsDialects: Accepts<Parameters<typeof sqlTable>[0]["dialect"], "other"> = false;
export const knowsHandlers: Accepts<typeof listUpdate, string> = false;

interface Columns {
  x: Float64Array;
}

export const takesQueried: Accepts<Parameters<typeof plot>[0], Element | null> = true;
export const takesInterfaces: Accepts<Spec, { data: Columns }> = true;
export const takesMatrices: Accepts<Spec, ReturnType<typeof matrixHandler>> = true;
export const takesWholeSpecs: Accepts<Parameters<typeof matrixHandler>[1], Spec> = true;
export const removesDeeply: Accepts<SpecChanges, { scales: { x: { type: null } } }> = true;
export const checksDeeply: Accepts<SpecChanges, { scales: { x: { type: "lg" } } }> = false;

interface Trip {
  fare: number;
  at: Date;
  zone: string | null;
  paid: boolean;
}

interface TripColumns {
  fare: Float64Array;
  at: Float64Array;
  zone: (string | null)[];
  paid: (boolean | null)[];
}

declare const read: typeof readTable;
export const readTrips = () => read<Trip>("trips.csv");
type Trips = Awaited<ReturnType<typeof readTrips>>;

export const typesColumns: Accepts<TripColumns, Trips> = true;
export const knowsColumns: Accepts<keyof Trips, "tip"> = false;
export const readsUntyped: Accepts<Awaited<ReturnType<typeof readTable>>, TableColumns> = true;
export const wrapsReader: typeof readTable = (source, options) => read(source, options);

import * as z from 'zod';

export interface JobLabel {
  /** As Activity shows it: "Get recordings". */
  title: string;
  /** The equivalent DataLad (or git) command, where there is one. */
  command?: string;
}

export interface Query<P extends z.ZodType = z.ZodType, R extends z.ZodType = z.ZodType> {
  kind: 'query';
  summary: string;
  params: P;
  result: R;
}

export interface Job<P extends z.ZodType = z.ZodType, R extends z.ZodType = z.ZodType>
  extends Omit<Query<P, R>, 'kind'> {
  kind: 'job';
  label(params: z.output<P>): JobLabel;
}

export type Method = Query | Job;

type Params<S extends z.ZodRawShape> = z.ZodObject<z.core.util.Writeable<S>, z.core.$strict>;

/** A call that changes no dataset. Unknown parameters are refused: a misspelt `paths` must not mean "everything". */
export function query<S extends z.ZodRawShape, R extends z.ZodType>(
  summary: string,
  params: S,
  result: R,
): Query<Params<S>, R> {
  return { kind: 'query', summary, params: z.strictObject(params), result };
}

/** A change: shown in Activity, with progress, a log and a cancel. */
export function job<S extends z.ZodRawShape, R extends z.ZodType>(
  summary: string,
  params: S,
  result: R,
  label: (params: z.output<Params<S>>) => JobLabel,
): Job<Params<S>, R> {
  return { ...query(summary, params, result), kind: 'job', label };
}

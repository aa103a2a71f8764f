import type { Parsed, Result } from '@shared/contract';
import { amountOf } from '../../model/amounts';
import { companionsOf, Filter } from './filter';
import { doubtsAbout, readParticipants } from './participants';
import { openStudy } from './study';

const distinct = (values: string[]): string[] => [...new Set(values)].filter(Boolean).sort();

export async function summarise(params: Parsed<'bids.summary'>): Promise<Result<'bids.summary'>> {
  const { files, subjects, notInstalled } = await openStudy(params);
  return {
    subjects: subjects.size,
    sessions: distinct(files.map(({ session }) => session)).length,
    tasks: distinct(files.map(({ task }) => task)),
    datatypes: distinct(files.map(({ datatype }) => datatype)),
    notInstalled: notInstalled.map(({ path }) => path),
  };
}

export async function select(params: Parsed<'bids.select'>): Promise<Result<'bids.select'>> {
  const study = await openStudy(params);
  const tests = params.where ?? [];
  const participants = tests.length > 0 ? await readParticipants(study) : undefined;
  const filter = new Filter(params, participants);
  const files = study.files.filter((file) => filter.failedBy(file).length === 0);
  return {
    subjects: distinct(files.map(({ subject }) => subject)),
    paths: files.map(({ path }) => path),
    bytes: amountOf(files).bytes,
    companions: companionsOf(study, files),
    notInstalled: filter.notInstalledIn(study),
    notes: participants ? doubtsAbout(participants, study.subjects, tests) : [],
  };
}

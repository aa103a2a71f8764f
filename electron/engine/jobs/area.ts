import { area } from '../runtime/feature';
import { cancelJob, clearJobs, jobLog, listJobs, retryJob } from '../runtime/jobs';
import { answerPrompt } from '../runtime/prompts';

export const jobsArea = area(async () => (await import('@shared/contract/job')).jobsMethods, {
  'job.list': async () => listJobs,
  'job.log': async () => jobLog,
  'job.cancel': async () => cancelJob,
  'job.retry': async () => retryJob,
  'job.clear': async () => clearJobs,
  'job.answer': async () => answerPrompt,
});

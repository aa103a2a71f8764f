import { feature } from '../../runtime/feature';

export const jobFeature = feature(async () => (await import('@shared/contract/job')).jobMethods, {
  'job.list': async () => (await import('../../runtime/jobs')).listJobs,
  'job.log': async () => (await import('../../runtime/jobs')).jobLog,
  'job.gets': async () => (await import('../../runtime/jobs')).jobGets,
  'job.cancel': async () => (await import('../../runtime/jobs')).cancelJob,
  'job.retry': async () => (await import('../../runtime/jobs')).retryJob,
  'job.clear': async () => (await import('../../runtime/jobs')).clearJobs,
  'job.answer': async () => (await import('../../runtime/prompts')).answerPrompt,
});

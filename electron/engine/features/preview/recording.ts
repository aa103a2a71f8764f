import type { Parsed, Result } from '@shared/contract';
import type { Recording } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import { openFlac } from '../../formats/audio/flac';
import type { Sound } from '../../formats/audio/sound';
import { openWav } from '../../formats/audio/wav';
import { type PreviewedFile, readExactly, toBase64 } from '../../formats/bytes';
import { Damage } from '../../formats/refusals';
import { withFile } from '../../operations/preview/with-file';

const SAMPLES_AT_ONCE = 32_768;

export async function openSound(file: PreviewedFile): Promise<Sound> {
  const head = await readExactly(file, 0, 12);
  if (/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(head.toString('latin1'))) return openWav(file);
  // Taggers put an ID3 block in front; its size has seven bits to a byte.
  const tagged = head.toString('latin1', 0, 3) === 'ID3';
  const from = tagged ? 10 + head.subarray(6, 10).reduce((size, byte) => size * 128 + byte, 0) : 0;
  if ((await file.read(from, 4)).toString('latin1') === 'fLaC') return openFlac(file, from);
  throw new Damage('it does not start as WAV or FLAC does');
}

export function describeRecording(params: Parsed<'preview.recording'>): Promise<Recording> {
  return withFile(params, async (file) => {
    const { read: _, ...recording } = await openSound(file);
    return recording;
  });
}

export function readSamples(params: Parsed<'preview.samples'>): Promise<Result<'preview.samples'>> {
  const { start, channel } = params;
  return withFile(params, async (file) => {
    const sound = await openSound(file);
    if ((channel ?? 0) >= sound.channels)
      throw new LadingError('bad-params', `${file.name} has no channel ${channel}; the first is 0.`);
    const mixed = new Float32Array(Math.max(0, Math.min(params.count, sound.length - start)));
    for (let done = 0; done < mixed.length; done += SAMPLES_AT_ONCE) {
      const all = await sound.read(start + done, Math.min(SAMPLES_AT_ONCE, mixed.length - done));
      const chosen = all.filter((_, index) => index === (channel ?? index));
      for (const samples of chosen) {
        for (let at = 0; at < samples.length; at++)
          mixed[done + at] = (mixed[done + at] ?? 0) + (samples[at] ?? 0) / chosen.length;
      }
    }
    return { samples: toBase64(mixed) };
  });
}

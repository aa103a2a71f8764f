import { baseName } from '@shared/paths';
import { call } from '../../engine/client';
import { showProblem } from '../../ui/Dialog';

/** Opens a file in its own program; a served window downloads it. */
export async function openFile(dataset: string, path: string): Promise<void> {
  try {
    await call('tree.file', { dataset, path, needContent: true });
    if (window.desktop) return await window.desktop.request('openFile', dataset, path);
    const link = document.createElement('a');
    link.href = `download?${new URLSearchParams({ dataset, path })}`;
    link.download = baseName(path);
    link.click();
  } catch (error) {
    showProblem(`${baseName(path)} cannot be opened`, error);
  }
}

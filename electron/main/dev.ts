import { app, BrowserWindow } from 'electron';
import './main';

// The main process under `npm run dev`, which says when the code has changed.

process.on('message', (message) => {
  if (message === 'quit') app.quit();
  if (message === 'reload page') for (const window of BrowserWindow.getAllWindows()) window.reload();
  if (message !== 'restart engine') return;
  // `EngineProcess` starts another, as it does after a crash.
  for (const { pid, name } of app.getAppMetrics()) if (name === 'Lading engine') process.kill(pid);
});
process.on('disconnect', () => app.quit());

app.on('web-contents-created', (_event, page) =>
  page.on('before-input-event', (_input, { type, key }) => {
    if (type === 'keyDown' && key === 'F12') page.toggleDevTools();
  }),
);

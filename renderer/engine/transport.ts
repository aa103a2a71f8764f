import type { FromEngine, ToEngine } from '@shared/contract/messages';

const RECONNECT_MS = 1000;

function overWebSocket(receive: (message: FromEngine) => void): (message: ToEngine) => void {
  const url = new URL('engine', document.baseURI).href.replace(/^http/, 'ws');
  const backlog: string[] = [];
  let socket: WebSocket;
  const open = (): void => {
    socket = new WebSocket(url);
    socket.onopen = () => {
      for (const text of backlog.splice(0)) socket.send(text);
    };
    socket.onmessage = ({ data }) => receive(JSON.parse(data));
    socket.onclose = () => {
      backlog.length = 0;
      receive({ type: 'lost' });
      setTimeout(open, RECONNECT_MS);
    };
  };
  open();
  return (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
    else backlog.push(JSON.stringify(message));
  };
}

/** Connects to the engine through Electron, or to the server that served the page. Returns the sender. */
export function openTransport(receive: (message: FromEngine) => void): (message: ToEngine) => void {
  if (!window.desktop) return overWebSocket(receive);
  window.desktop.on('engine', receive);
  return window.desktop.toEngine;
}

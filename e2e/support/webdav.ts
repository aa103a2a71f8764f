import { buffer } from 'node:stream/consumers';
import { basicLogin, listen } from './http';

/** As much of WebDAV as git-annex uses, in memory and behind a basic login. `files` maps paths to content. */
export async function startWebdav(login) {
  const files = new Map<string, Buffer>();
  const folders = new Set(['']);
  const pathOf = (url) =>
    decodeURIComponent(new URL(url, 'http://127.0.0.1').pathname).replace(/\/+/g, '/').replace(/\/$/, '');
  const server = await listen(async (request, response) => {
    const body = await buffer(request);
    const path = pathOf(request.url);
    const end = (status, content = '') =>
      response.writeHead(status, { 'content-length': Buffer.byteLength(content) }).end(content);
    if (request.headers.authorization !== basicLogin(login))
      return response.writeHead(401, { 'www-authenticate': 'Basic realm="dav"' }).end();
    if (request.method === 'MKCOL') return end(folders.has(path) ? 405 : folders.add(path) && 201);
    if (request.method === 'PUT') return end(files.set(path, body) && 201);
    if (!files.has(path) && !folders.has(path)) return end(404);
    if (request.method === 'PROPFIND') {
      const properties = `<prop><getcontentlength>${files.get(path)?.length ?? 0}</getcontentlength></prop>`;
      return end(
        207,
        `<multistatus xmlns="DAV:"><response><href>${request.url}</href><propstat>${properties}<status>HTTP/1.1 200 OK</status></propstat></response></multistatus>`,
      );
    }
    if (request.method === 'MOVE') files.set(pathOf(request.headers.destination), files.get(path));
    if (request.method !== 'MOVE' && request.method !== 'DELETE') return end(200, files.get(path));
    for (const name of files.keys()) if (`${name}/`.startsWith(`${path}/`)) files.delete(name);
    folders.delete(path);
    return end(204);
  });
  return { ...server, files };
}

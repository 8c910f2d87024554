// The least of the tus protocol: one request makes an upload, and one fills it.
import { renderPhoto } from './gallery.js';

const status = document.querySelector('#upload output');

async function send(url, method, headers, body) {
  const token = /(?:^|; )x-csrf-token=([^;]*)/.exec(document.cookie)?.[1] ?? '';
  const response = await fetch(url, {
    method,
    body,
    headers: { 'tus-resumable': '1.0.0', 'x-csrf-token': token, ...headers },
  });
  if (response.ok) return response;
  throw new Error([401, 403].includes(response.status) ? 'Sign in again.' : await response.text());
}

async function upload(file) {
  const name = btoa(String.fromCharCode(...new TextEncoder().encode(file.name)));
  const created = await send('/library/uploads', 'POST', {
    'upload-length': file.size,
    'upload-metadata': `filename ${name}`,
  });
  const headers = { 'upload-offset': 0, 'content-type': 'application/offset+octet-stream' };
  return (await send(created.headers.get('location'), 'PATCH', headers, file)).json();
}

export async function addPhotos({ target }) {
  const files = [...target.files];
  target.value = '';
  const failures = [];
  for (const file of files) {
    status.textContent = `Adding ${file.name}…`;
    try {
      document.querySelector('#photos').prepend(renderPhoto(await upload(file)));
    } catch (error) {
      failures.push(`${file.name} was not added. ${error.message}`);
    }
  }
  status.textContent = failures.join(' ');
}

const response = await fetch('/api/people');
const { you, newest = [] } = response.ok ? await response.json() : {};

const account = document.querySelector('#account');
if (you) Object.assign(account, { textContent: you, href: '/.well-known/service/user' });
else account.search = new URLSearchParams({ redirect: location.pathname });
account.hidden = false;

const welcome = document.querySelector('#welcome');
welcome.textContent = `Welcome to ${new Intl.ListFormat('en').format(newest)}, new to the gallery.`;
welcome.hidden = newest.length === 0;

if (you && location.pathname === '/') {
  const form = document.querySelector('#upload');
  form.addEventListener('change', (await import('./upload.js')).addPhotos);
  form.hidden = false;
}

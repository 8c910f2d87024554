const note = document.querySelector('#note');
const response = await fetch('/api/photos');
const { photos = [] } = response.ok ? await response.json() : {};
note.textContent = response.ok ? window.blocklet.appDescription : 'The photos cannot be loaded. Try again in a moment.';

export function renderPhoto({ title, author, url, page }) {
  const item = document.querySelector('#photo').content.cloneNode(true);
  item.querySelector('img').src = url;
  item.querySelector('a').href = page;
  item.querySelector('a').textContent = title;
  item.querySelector('span').textContent = author;
  return item;
}

const shown = photos.filter(({ page }) => location.pathname === '/' || location.pathname === page);
if (response.ok && location.pathname !== '/' && shown.length === 0) note.textContent = 'There is no such photo.';
for (const photo of shown) document.querySelector('#photos').append(renderPhoto(photo));

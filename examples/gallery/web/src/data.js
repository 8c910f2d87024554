import { csrfFetch } from 'blockyard/ui-react';
import { useEffect, useState } from 'react';

async function getJson(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return response.json();
}

/** Every photo, newest first. `status` is `loading`, `failed` or `ready`. */
export function usePhotos() {
  const [status, setStatus] = useState('loading');
  const [photos, setPhotos] = useState([]);

  useEffect(() => {
    getJson('/api/photos').then(
      (reply) => {
        setPhotos(reply.photos);
        setStatus('ready');
      },
      () => setStatus('failed'),
    );
  }, []);

  function add(photo) {
    setPhotos((all) => [photo, ...all.filter(({ id }) => id !== photo.id)]);
  }

  async function remove(photo) {
    const response = await csrfFetch(`/library/api/photos/${photo.id}`, { method: 'DELETE' });
    // A 404 means that it was deleted elsewhere.
    if (!response.ok && response.status !== 404) throw new Error(`The library answered ${response.status}`);
    setPhotos((all) => all.filter(({ id }) => id !== photo.id));
  }

  return { status, photos, add, remove };
}

/** The member's credit, asked for again whenever `changed` does. Undefined while it is not known. */
export function useCredit(changed) {
  const [credit, setCredit] = useState();
  useEffect(() => {
    let isLatest = true;
    const show = (reply) => isLatest && setCredit(reply);
    getJson('/library/api/credit').then(show, () => show(undefined));
    return () => {
      isLatest = false;
    };
  }, [changed]);
  return credit;
}

/** The names of the newest members. The page does without them if they cannot be had. */
export function useNewcomers() {
  const [names, setNames] = useState([]);
  useEffect(() => void getJson('/api/people').then(({ newest }) => setNames(newest), console.warn), []);
  return names;
}

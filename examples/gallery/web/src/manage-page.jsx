import { useLocale, useSession } from 'blockyard/ui-react';
import { useRef, useState } from 'react';
import { AddPhotos, Heading, Note, PhotoLink } from './parts.jsx';
import { useTexts } from './texts.js';

/** The user's own uploads, or everyone's. It is the library that decides who may delete which. */
export function ManagePage({ gallery: { status, photos, remove }, everyone }) {
  const { user, status: login } = useSession();
  const { locale } = useLocale();
  const texts = useTexts();
  const shown = photos.filter(({ owner }) => user && owner && (everyone || owner === user.did));
  const dayOf = ({ addedAt }) => new Date(addedAt).toLocaleDateString(locale, { dateStyle: 'medium' });

  return (
    <>
      <Heading title={everyone ? texts.all : texts.mine} subtitle={texts.count(shown.length)}>
        <AddPhotos photos={photos} />
      </Heading>
      {shown.length === 0 ? (
        <Note status={login === 'loading' ? login : status} />
      ) : (
        <ul className="rows">
          {shown.map((photo) => (
            <li key={photo.id}>
              <PhotoLink photo={photo} detail={`${photo.author} · ${dayOf(photo)}`} />
              <DeleteButton title={photo.title} onDelete={() => remove(photo)} />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

function DeleteButton({ title, onDelete }) {
  const texts = useTexts();
  const dialog = useRef(null);
  const [failed, setFailed] = useState(false);

  return (
    <>
      <button type="button" className="button" onClick={() => dialog.current.showModal()}>
        {texts.remove}
      </button>
      <dialog ref={dialog} className="confirm" aria-label={texts.confirm(title)} onClose={() => setFailed(false)}>
        <h2>{texts.confirm(title)}</h2>
        {failed ? <p role="alert">{texts.notRemoved}</p> : <p>{texts.forGood}</p>}
        <div className="actions">
          <button type="button" className="button" onClick={() => dialog.current.close()}>
            {texts.cancel}
          </button>
          <button type="button" className="button danger" onClick={() => onDelete().catch(() => setFailed(true))}>
            {texts.remove}
          </button>
        </div>
      </dialog>
    </>
  );
}

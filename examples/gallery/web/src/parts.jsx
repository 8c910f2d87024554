// What the pages share.
import { useSession } from 'blockyard/ui-react';
import { UploaderTrigger } from 'blockyard/uploader';
import { useEffect } from 'react';
import { useCredit } from './data.js';
import { Link } from './router.jsx';
import { useTexts } from './texts.js';

export function Heading({ title, subtitle, children }) {
  useEffect(() => {
    document.title = `${title} · ${window.blocklet.appName}`;
  }, [title]);

  return (
    <div className="heading">
      <div>
        <h1>{title}</h1>
        <p>{subtitle}</p>
      </div>
      <div className="actions">{children}</div>
    </div>
  );
}

export function AddPhotos({ photos }) {
  const { user, status, login } = useSession();
  const texts = useTexts();
  if (status === 'loading') return null;
  return user ? (
    <>
      <Credit photos={photos} />
      <UploaderTrigger>
        <button type="button" className="button primary">
          {texts.add}
        </button>
      </UploaderTrigger>
    </>
  ) : (
    <button type="button" className="button" onClick={login}>
      {texts.signIn}
    </button>
  );
}

/** The member's balance, as a link to billing's page of their usage. */
function Credit({ photos }) {
  const credit = useCredit(photos);
  const texts = useTexts();
  if (!credit) return null;
  return (
    <a className={credit.remaining > 0 ? 'credit' : 'credit spent'} href={credit.page}>
      {texts.credits(credit.remaining)}
    </a>
  );
}

/** Stands where photos would be. */
export function Note({ status }) {
  const texts = useTexts();
  return (
    <p className="note" role="status">
      {status === 'ready' ? texts.empty : texts[status]}
    </p>
  );
}

export function PhotoLink({ photo, detail = photo.author }) {
  return (
    <Link href={photo.page}>
      <img src={photo.url} alt="" loading="lazy" />
      <span className="caption">
        <span>{photo.title}</span>
        <small>{detail}</small>
      </span>
    </Link>
  );
}

export function PhotoGrid({ photos, featured }) {
  return (
    <ul className={featured ? 'grid featured' : 'grid'}>
      {photos.map((photo) => (
        <li key={photo.url}>
          <PhotoLink photo={photo} />
        </li>
      ))}
    </ul>
  );
}

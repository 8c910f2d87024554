import { Heading, Note, PhotoGrid } from './parts.jsx';
import { useTexts } from './texts.js';

export function PhotoPage({ gallery: { status, photos }, path }) {
  const texts = useTexts();
  const index = photos.findIndex(({ page }) => page === path);
  if (index < 0) return <Note status={status === 'ready' ? 'missing' : status} />;

  const { title, author, url } = photos[index];
  const following = [...photos.slice(index + 1), ...photos.slice(0, index)].slice(0, 4);
  return (
    <>
      <Heading title={title} subtitle={texts.by(author)}>
        <a className="button" href={url} download>
          {texts.download}
        </a>
      </Heading>
      <img className="stage" src={url} alt={title} />
      {following.length > 0 && <h2>{texts.more}</h2>}
      <PhotoGrid photos={following} />
    </>
  );
}

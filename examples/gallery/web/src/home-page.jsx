import { useNewcomers } from './data.js';
import { AddPhotos, Heading, Note, PhotoGrid } from './parts.jsx';
import { useTexts } from './texts.js';

export function HomePage({ gallery: { status, photos } }) {
  const texts = useTexts();
  const newcomers = useNewcomers();

  return (
    <>
      <Heading title={texts.photos} subtitle={newcomers.length > 0 ? texts.welcome(newcomers) : texts.tagline}>
        <AddPhotos photos={photos} />
      </Heading>
      {photos.length > 0 ? <PhotoGrid photos={photos} featured /> : <Note status={status} />}
    </>
  );
}

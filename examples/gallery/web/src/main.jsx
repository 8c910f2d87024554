import { Dashboard, Footer, Header, UiProvider } from 'blockyard/ui-react';
import { UploaderProvider } from 'blockyard/uploader';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { usePhotos } from './data.js';
import { HomePage } from './home-page.jsx';
import { ManagePage } from './manage-page.jsx';
import { PhotoPage } from './photo-page.jsx';
import { Link, usePath } from './router.jsx';
import { useTexts } from './texts.js';
import './gallery.css';

// The library checks these too. Here they spare members a wasted upload.
const restrictions = {
  allowedFileTypes: ['image/jpeg', 'image/png', 'image/webp', 'image/avif'],
  maxFileSize: '50 MB',
};

function App() {
  const path = usePath();
  const texts = useTexts();
  const gallery = usePhotos();

  // Header, Footer and Dashboard take their links from blocklet.yml.
  return (
    <UploaderProvider
      popup
      apiPathProps={{ uploader: '/library/uploads' }}
      coreProps={{ autoProceed: true, restrictions }}
      dashboardProps={{ title: texts.add }}
      onUploadFinish={({ data }) => gallery.add(data)}
    >
      {path.startsWith('/dashboard/') ? (
        <Dashboard>
          <ManagePage gallery={gallery} everyone={path === '/dashboard/all'} />
        </Dashboard>
      ) : (
        <>
          <Header />
          <main className="page">
            {path === '/' ? <HomePage gallery={gallery} /> : <PhotoPage gallery={gallery} path={path} />}
          </main>
          <Footer />
        </>
      )}
    </UploaderProvider>
  );
}

createRoot(document.querySelector('#root')).render(
  <StrictMode>
    <UiProvider link={Link}>
      <App />
    </UiProvider>
  </StrictMode>,
);

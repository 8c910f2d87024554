import { Footer, Header } from 'blockyard/ui-react';
import { Greeting } from './greeting.tsx';

export function App() {
  return (
    <>
      <Header />
      <main>
        <h1>Your app is running</h1>
        <p>
          Edit <code>src/app.tsx</code> and this page follows. Its API is in <code>server.js</code>, and its menus are
          in <code>blocklet.yml</code>.
        </p>
        <Greeting />
      </main>
      <Footer />
    </>
  );
}

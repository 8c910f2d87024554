import { csrfFetch, useMeta, useSession } from 'blockyard/ui-react';
import { useActionState } from 'react';

export function Greeting() {
  const { user, status, login } = useSession();
  // Where this component is mounted, such as `/` or `/shop/`.
  const { prefix = '/' } = useMeta();
  const [answer, ask, isAsking] = useActionState(() => fetchGreeting(prefix), '');

  if (status === 'loading') return null;
  if (!user) {
    return (
      <section>
        <p>Sign in to call the API. To create the first account, open the link that the host printed.</p>
        <button type="button" onClick={() => login()}>
          Sign in
        </button>
      </section>
    );
  }
  return (
    <form action={ask}>
      <output>{answer || `You are signed in as ${user.fullName}.`}</output>
      <button type="submit" disabled={isAsking}>
        Call the API
      </button>
    </form>
  );
}

async function fetchGreeting(prefix: string): Promise<string> {
  try {
    const response = await csrfFetch(`${prefix}api/greeting`, { method: 'POST' });
    const { greeting, error } = await response.json();
    return greeting ?? error;
  } catch {
    return 'The server did not answer. Try again.';
  }
}

import { signOff } from '#contracts';
import { Component, Suspense, useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { oneOf } from '../api/address';
import { call } from '../api/calls';
import { setSession, useSession, type Session } from '../api/session';
import { useLastPlace } from '../repository/place';
import { Choice } from '../ui/forms';
import { count } from '../ui/layout';
import { Loading, Notice, Problem } from '../ui/states';
import { sectionsFor } from './navigation';
import { Palette } from './palette';
import { Pages } from './pages';
import { SignIn } from './sign-in';
import { applyTheme, savedTheme, THEMES } from './theme';

/** The address stays as it is while someone signs in, so a link leads to its page afterwards. */
export function App(): ReactNode {
  const session = useSession();
  return session ? <Shell key={session.token} session={session} /> : <SignIn />;
}

function Shell({ session }: { readonly session: Session }): ReactNode {
  const [location] = useLocation();
  const [searching, setSearching] = useState(false);
  const main = useRef<HTMLElement>(null);
  const sections = sectionsFor(useLastPlace());

  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const typing =
        event.target instanceof Element && event.target.closest('input, textarea, select, .cm-editor');
      if (!((event.key === 'k' && (event.ctrlKey || event.metaKey)) || (event.key === '/' && !typing)))
        return;
      event.preventDefault();
      setSearching(true);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  // A link that has gone with its page must not leave the keyboard at the top of the document.
  useEffect(() => {
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [location]);

  const signOut = async (): Promise<void> => {
    await call(signOff, {}).catch(() => undefined);
    setSession(undefined);
  };
  return (
    <div className="shell">
      <header>
        <button className="skip" onClick={() => main.current?.focus()}>
          Skip to the page
        </button>
        <p className="brand">Pacworks</p>
        <button className="go-to" onClick={() => setSearching(true)}>
          Go to… <kbd>/</kbd>
        </button>
        <nav aria-label="Sections">
          {sections.map(({ label, href, covers }) => (
            <Link key={label} href={href} aria-current={covers.test(location) ? 'true' : undefined}>
              {label}
            </Link>
          ))}
          <a href="/terminal">Terminal</a>
        </nav>
        <Choice
          label="Theme"
          options={THEMES}
          defaultValue={savedTheme()}
          onChange={({ target }) => applyTheme(oneOf(target.value, THEMES) ?? 'system')}
        />
        <p className="user">
          <strong>{session.user}</strong> <button onClick={() => void signOut()}>Sign out</button>
        </p>
      </header>
      <main ref={main} tabIndex={-1}>
        {session.daysLeft !== undefined && (
          <Notice tone="warn">Your password expires in {count(session.daysLeft, 'day')}.</Notice>
        )}
        <Boundary key={location}>
          <Suspense fallback={<Loading />}>
            <Pages />
          </Suspense>
        </Boundary>
      </main>
      {searching && <Palette onClose={() => setSearching(false)} />}
    </div>
  );
}

/** A page that cannot be drawn says so, and leaves the rest of the console standing. */
class Boundary extends Component<{ readonly children: ReactNode }, { readonly error?: Error }> {
  override state: { readonly error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Problem error={error} retry={() => location.reload()} /> : this.props.children;
  }
}

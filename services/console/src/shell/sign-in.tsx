import { signOn } from '#contracts';
import { useMutation } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { call, refusedAs } from '../api/calls';
import { setSession } from '../api/session';
import { Check, Field, valuesOf, type Values } from '../ui/forms';

export function SignIn(): ReactNode {
  const [changing, setChanging] = useState(false);
  const signing = useMutation({
    mutationFn: ({ user = '', password = '', newPassword, again }: Values) => {
      if (newPassword !== again) throw new Error('The new password was not typed the same way twice.');
      return call(signOn, { user: user.trim(), password, newPassword });
    },
    onSuccess: ({ user, token, daysLeft }) => setSession({ user, token, daysLeft }),
    onError: (error) => refusedAs(error, 'password-expired') && setChanging(true),
  });
  useEffect(() => {
    document.title = 'Sign in · Pacworks';
  }, []);
  const secret = { type: 'password', required: true, maxLength: 100 };
  return (
    <main className="sign-in">
      <form className="stack" onSubmit={(event) => signing.mutate(valuesOf(event))}>
        <h1 className="brand">Pacworks</h1>
        <Field label="User" name="user" autoComplete="username" required autoFocus maxLength={8} />
        <Field label="Password" name="password" autoComplete="current-password" {...secret} />
        <Check label="Change my password" checked={changing} onChange={() => setChanging(!changing)} />
        {changing && (
          <>
            <Field label="New password" name="newPassword" autoComplete="new-password" {...secret} />
            <Field label="New password again" name="again" autoComplete="new-password" {...secret} />
          </>
        )}
        {signing.error && (
          <p className="notice bad" role="alert">
            {signing.error.message}
          </p>
        )}
        <button className="primary" disabled={signing.isPending}>
          Sign in
        </button>
        <small>
          On a new system, the password of ADMIN is in <code>admin.secret</code> in the data folder.
        </small>
      </form>
    </main>
  );
}

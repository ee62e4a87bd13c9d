import type { SecurityProduct } from '#saf';
import { isRevoked } from './calendar';
import type { Database } from './database';
import { authorize } from './decide/authorize';
import { explain } from './decide/explain';

/** A RACF database behind SAF. */
export function racfProduct(db: Database): SecurityProduct {
  return {
    authorize: (request) => authorize(db, request),
    explain: (request, decision) => explain(db, request, decision),
    standing(id) {
      const user = db.users.get(id);
      return (
        user && {
          revoked: isRevoked(user, db.now),
          administrator: user.special ?? false,
          auditor: user.auditor === true || user.roaudit === true,
        }
      );
    },
  };
}

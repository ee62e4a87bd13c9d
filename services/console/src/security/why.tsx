import { browseDefinitions, checkAccess, type AccessCheck, type AccessResult } from '#contracts';
import { useState, type ReactNode } from 'react';
import { useAddress } from '../api/address';
import { useRead } from '../api/calls';
import { Choice, Field, Filters } from '../ui/forms';
import { Listing } from '../ui/layout';
import { Empty, Loaded } from '../ui/states';
import { Entries } from './definitions';
import { SecurityPage } from './realms';
import { stepsTo } from './steps';

const LEVELS = ['READ', 'UPDATE', 'CONTROL', 'ALTER', 'EXECUTE'];
const VERDICTS: Readonly<Record<number, readonly [string, string]>> = {
  0: ['good', 'Allowed'],
  4: ['warn', 'No decision, which Pacworks takes as a refusal'],
  8: ['bad', 'Refused'],
};

export function WhyPage(): ReactNode {
  const [{ realm, user, class: className, resource, access = 'READ' }] = useAddress();
  const check = user && className && resource ? { user, class: className, resource, access } : undefined;
  const query = useRead(checkAccess, check && { realm, log: false, checks: [check] });
  return (
    <SecurityPage forAnyone>
      <Filters submit="Explain">
        {() => (
          <>
            <Field label="User" name="user" required size={10} maxLength={8} />
            <Field label="Class" name="class" required size={10} maxLength={8} placeholder="DATASET" />
            <Field label="Resource" name="resource" required wide />
            <Choice label="Access" name="access" options={LEVELS} />
          </>
        )}
      </Filters>
      {check ? (
        <Loaded query={query}>
          {({ results: [result] }) => result && <Explanation {...{ realm, check, result }} />}
        </Loaded>
      ) : (
        <Empty>
          Name a user and a resource to see each step of the decision as it would be made now. Asking is not
          an attempt, and is not logged as one.
        </Empty>
      )}
    </SecurityPage>
  );
}

function Explanation(props: {
  readonly realm?: string;
  readonly check: AccessCheck;
  readonly result: AccessResult;
}): ReactNode {
  const { realm, check, result } = props;
  const [tone, verdict] = VERDICTS[result.saf] ?? ['warn', ''];
  // Most users may ask about themselves, but not read profiles, and trying would be recorded as a violation.
  const [wanted, setWanted] = useState(false);
  const profile = useRead(
    browseDefinitions,
    wanted && result.profile !== null ? { realm, class: check.class, name: result.profile } : undefined,
  );
  return (
    <>
      <p className={`notice ${tone}`} role="status">
        <strong>{verdict}</strong> ({result.codes}). {result.why}
      </p>
      <ol className="steps" aria-label="Steps of the decision">
        {stepsTo(result).map(({ question, answer, state }) => (
          <li key={question} className={state === 'decided' ? `decided ${tone}` : state}>
            <span>{question}</span> <span>{answer}</span>
          </li>
        ))}
      </ol>
      {result.message !== undefined && <Listing label="Message">{result.message}</Listing>}
      {result.profile !== null &&
        (wanted ? (
          <Loaded query={profile}>
            {({ definitions: [found] }) =>
              found ? (
                <Entries definition={found} />
              ) : (
                <Empty>It is not a profile of class {check.class}.</Empty>
              )
            }
          </Loaded>
        ) : (
          <button onClick={() => setWanted(true)}>Show the access list of {result.profile}</button>
        ))}
    </>
  );
}

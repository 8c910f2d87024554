import { createSqliteStore } from '../../../test/support/ledger/fixture.ts';
import { ledgerSuite } from '../../../test/support/ledger/suite.ts';

ledgerSuite(createSqliteStore);

// Billing's engine on PostgreSQL.
import { createPostgresStore } from './support/ledger/fixture.ts';
import { ledgerSuite } from './support/ledger/suite.ts';
import { usePostgres } from './support/stores.ts';

usePostgres();
ledgerSuite(createPostgresStore);

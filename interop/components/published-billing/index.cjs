const drive = require('../../../test/support/payment-driver.cjs');

drive(require('@blocklet/payment-js').default);

require('../../dist/compat/local-blocklet-js.js').keepBlockletJsLocal();

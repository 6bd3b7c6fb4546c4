# ES2019 is the newest syntax that Debian 12's ESLint reads.
root: true
extends: eslint:recommended
env: {browser: true, es6: true}
parserOptions: {ecmaVersion: 2019, sourceType: module}
rules:
  eqeqeq: error
  indent: [error, 2]
  max-len: [error, 100]
  no-shadow: error
  no-var: error
  prefer-const: error
  quotes: [error, double, avoid-escape]
  semi: error
  # Names come from users, and must stay text.
  no-eval: error
  no-restricted-properties:
    - error
    - property: innerHTML
    - property: outerHTML
    - property: insertAdjacentHTML

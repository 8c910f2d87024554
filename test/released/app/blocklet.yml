name: released
components:
  - { name: shop, mountPoint: /shop, source: { path: shop } }
  - { name: mail, mountPoint: /mail, source: { path: mail } }
  - { name: billing, mountPoint: /billing, source: { builtin: billing } }

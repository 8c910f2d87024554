name: billing
did: z2qaCNvKMv5GjouKdcDWexv6WqtHbpNPQDnAk
title: Billing
description: Meters usage and pays for it from prepaid credit
main: ../../dist/billing/main.js

navigation:
  - title: { en: Credit and usage, zh: 额度与用量 }
    icon: mdi:wallet-outline
    link: /
    section: [sessionManager, userCenter]

events:
  - type: customer.credit_grant.granted
    description: A grant's credit became available
  - type: customer.credit_grant.depleted
    description: A grant's credit was used up
  - type: customer.credit.low_balance
    description: A customer's balance fell below the low mark
  - type: customer.credit.insufficient
    description: A customer's credit did not cover their usage

fields:
  note: { required: true }
steps:
  - { name: swap, script: swap }
result: { earlier: swap.earlier }

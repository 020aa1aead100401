# `formsink test` runs these without the network. `reply` plays the API's part.
- name: sends a ticket
  fields: { email: you@example.org, order: "1001", problem: The lid is cracked. }
  request:
    method: post
    body:
      customer: { email: you@example.org }
      order_number: "1001"
      description: The lid is cracked.
  reply: { status: 201, body: { id: 7 } }
  result: { status: success, resultAttributeData: { ticket: "7" } }

- name: shows the API's message at its field
  fields: { email: you@example.org, order: "42", problem: The lid is cracked. }
  reply:
    status: 422
    body:
      errors: [{ field: order_number, message: We have no such order. }]
  result:
    code: validation_failed
    errors: [{ field: order, message: We have no such order. }]

- name: sends nothing without an address
  fields: { problem: The lid is cracked. }
  request: none
  result:
    code: validation_failed
    errors: [{ field: email, code: required }]

# Served at /forms/ticket. A post is checked, then sent to <the target's url>/tickets.
title: Report a problem
target: api # Its URL is in formsink.yaml.
path: [tickets]

fields: # What the visitor fills in.
  email: { label: E-mail address, type: email, required: true }
  order: { label: Order number }
  problem: { label: Problem, required: true, multiline: true }

body: # What the API gets. ${name} is a field's value, and a blank one is left out.
  json:
    customer:
      email: ${email}
    order_number: ${order}
    description: ${problem}

reply: # Where the API's answer has the new id, and messages for the visitor.
  get: { ticket: id }
  errors: { select: errors, field: field, message: message }

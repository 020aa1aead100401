title: Contact us
target: crm
path: [messages]
template: template:contact.json
profile: contact
fields:
  email: { type: email, required: true }
  message: { multiline: true, required: true, maxLength: 5000 }
operations:
  - { action: set, attribute: email, field: email }
  - { action: set, attribute: message, field: message }

# Served at /forms/return: a long form, whose third page is only for damaged goods.
title: Return an order
target: api
path: [returns]

fields:
  firstName: { label: First name, required: true, autocomplete: given-name }
  lastName: { label: Last name, required: true, autocomplete: family-name }
  email: { label: E-mail address, type: email, required: true, autocomplete: email }
  street: { label: Street and number, required: true, autocomplete: street-address }
  postcode: { label: Postal code, required: true, autocomplete: postal-code }
  town: { label: Town, required: true, autocomplete: address-level2 }
  order: { label: Order number, required: true, help: "The sample help desk knows 1001, 1002 and 1003." }
  items:
    label: Items
    required: true
    maxRows: 5
    fields:
      article: { label: Article, required: true }
      quantity: { label: Quantity, type: integer, min: 1, required: true }
  reason:
    label: Why are you returning them?
    type: choice
    required: true
    options:
      - { value: damaged, label: They arrived damaged }
      - { value: wrong, label: They are not what I ordered }
      - { value: unwanted, label: I have changed my mind }
  damage: { label: What is damaged?, required: true, multiline: true }
  photo: { label: Photo, type: file, accept: [image/jpeg, image/png], maxSize: 5MB, help: "JPEG or PNG, up to 5 MB." }

pages:
  - title: About you
    fields:
      - [firstName, lastName]
      - email
      - section: Where we collect the parcel
        fields: [street, [postcode, town]]
  - title: What you are returning
    fields: [order, items, reason]
  - title: The damage
    description: This helps us to pack better next time.
    when: reason == 'damaged'
    fields: [damage, photo]
review: true
drafts: { keep: 7d }
confirmation:
  title: We have your return
  text: Write the reference number on the parcel.
  values: { reference: Reference number, order: Order number }

body:
  json:
    customer:
      name: ${firstName} ${lastName}
      email: ${email}
      address: { street: "${street}", postcode: "${postcode}", town: "${town}" }
    order_number: ${order}
    items:
      - { $each: items, article: "${item.article}", quantity: "${item.quantity}" }
    reason: ${reason}
    description: ${damage}
    photo: { name: "${photo.filename}", content: "${photo}" }

reply:
  get: { reference: reference }
  errors: { select: errors, field: field, message: message }

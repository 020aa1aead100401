fields:
  note: { required: true }
steps:
  - name: customer
    read: { target: shop, path: [customers, "1"], profile: order }
  - name: order
    send:
      target: shop
      path: [orders]
      template: template:order.xml
      profile: order
      operations:
        - { action: set, attribute: note, field: note }
        - { action: get, attribute: id }
  - name: line
    send:
      target: shop
      path: [orders, "{order.id}", lines]
      template: template:order.xml
      profile: order
      operations:
        - { action: set, attribute: note, field: customer.id }
result: { number: order.id }

target: shop
path: [orders]
template: template:order.xml
profile: order
fields:
  note: { required: true, maxLength: 40 }
  scan: { type: file }
operations:
  - { action: set, attribute: note, field: note }
  - { action: addChild, attribute: order, field: scan, template: '<scan name="${filename}">${value}</scan>' }
  - { action: get, attribute: id }

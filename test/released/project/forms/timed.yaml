target: shop
path: [orders]
spam: { minTime: 3s }
fields: { note: {} }

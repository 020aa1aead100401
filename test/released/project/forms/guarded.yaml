target: shop
path: [orders]
spam: { proofOfWork: true }
fields: { note: {} }

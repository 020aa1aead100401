# The secret and the store are the defaults, in .formsink/.
profiles: profiles
templates: templates
forms: forms
origins: [https://www.example.org]

# Signatures and keys cover the URL, so it must never change. The proxy is the mock itself, on any free port.
targets:
  shop: { url: http://shop.invalid/now/, proxy: "${MOCK}", idempotent: true }
  later: { url: http://shop.invalid/later/, proxy: "${MOCK}", delivery: queued }
  closed:
    url: http://shop.invalid/closed/
    proxy: ${MOCK}
    auth: { type: bearer, token: shop-token }
    adapters: [{ use: adapters/stamp.mjs, options: { sender: shop } }]

lists:
  orders: { source: http://shop.invalid/now/orders, profile: order }
data:
  orders:
    public: true
    source: http://shop.invalid/now/orders
    record: http://shop.invalid/now/orders/{id}
    profile: order
    methods: [get, put, delete]
    fields: { note: { required: true } }

# What the release stores is to last a hundred years.
retention: { delivered: 36500d, keys: 36500d }
cookie: { maxAge: 36500d }
scripts:
  folder: scripts
  registry: { notes: { ttl: 36500d } }

admin: { port: 0, token: the-admin-token }

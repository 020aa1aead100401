@path: 'sales'
service Sales {
  @cds.query.limit.max: 3
  entity Customers {
    key Name : String(80);
    City     : String(80);
    Note     : String(80);
    @odata.etag @cds.on.insert: $now @cds.on.update: $now
    Changed  : Timestamp;
  }

  entity Orders {
    key ID   : UUID;
    Customer : String(80);
  }

  entity Visits {
    key ID : Integer;
    Day    : Date;
    Due    : DateTime;
    Start  : Time;
    Note   : String(80);
  }

  entity Lines {
    key ID   : UUID;
    Order    : UUID;
    Sku      : String(80);
    Quantity : Integer @assert.range: [1, 99];
  }
}

using { cuid, managed } from '@sap/cds/common';

@path: 'shop'
service Shop {
  @title: 'Purchase order'
  entity Purchases : cuid, managed {
    Buyer    : String(40) @mandatory @title: 'Your name';
    Code     : String(6) @assert.format: '^[A-Z]{2}[0-9]{4}$';
    Priority : String(6) @assert.range enum { low; high; };
    Total    : Decimal(12, 2) @mandatory;
    Serial   : Int64;
    Wanted   : Date @mandatory;
    Pickup   : DateTime;
    Opens    : Time;
    Gift     : Boolean;
    Status   : String(10) @readonly;
    Items    : Composition of many Items on Items.Purchase = $self;
  }

  entity Items : cuid {
    Purchase : Association to Purchases;
    Sku      : String(20) @mandatory;
    Quantity : Integer @mandatory;
    Price    : Decimal(9, 2);
  }

  @odata.draft.enabled @odata.draft.bypass
  entity Ideas : cuid {
    Title : String(40) @mandatory;
  }

  @readonly
  entity Countries {
    key Code : String(2);
  }
}

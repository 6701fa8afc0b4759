create table users (
  id integer primary key generated always as identity,
  name text not null unique,
  role text not null default 'customer',
  password_hash text not null
);
--> statement-breakpoint
create table sessions (
  token_hash text primary key,
  user_id integer not null references users,
  expires_at timestamptz not null
);
--> statement-breakpoint
create table products (
  id integer primary key generated always as identity,
  name text not null unique,
  stock integer not null
);
--> statement-breakpoint
create table orders (
  id integer primary key generated always as identity,
  reference text not null unique,
  user_id integer not null references users,
  placed_at timestamptz not null default now()
);
--> statement-breakpoint
create table order_lines (
  order_id integer not null references orders,
  product_id integer not null references products,
  quantity integer not null,
  primary key (order_id, product_id)
);

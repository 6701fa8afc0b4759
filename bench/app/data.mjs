const times = (length, make) => Array.from({ length }, (_, index) => make(index));

export const GENRES = ["fiction", "history", "science", "travel"];

/** About 1 KB as JSON. */
export const order = {
  customer: { id: "3f2b8c1e-7a4d-4e9b-b6c5-0d1e2f3a4b5c", name: "Ada Lovelace" },
  note: "Leave it with the porter",
  lines: times(13, (index) => ({
    sku: `BK-${1000 + index}`,
    title: `Collected Notes ${index + 1}`,
    quantity: 1 + (index % 3),
    price: 9.25 + index,
  })),
};

export const books = times(100, (index) => ({
  id: index + 1,
  title: `A History of Engines, part ${index + 1}`,
  genre: GENRES[index % GENRES.length],
  price: 4.75 + index,
  inStock: index % 5 !== 0,
  tags: ["paperback", `shelf-${index % 7}`],
  author: { id: 1 + (index % 17), name: `Author ${index % 17}` },
}));

export const datedBooks = books.map((book, index) => ({
  ...book,
  added: new Date(Date.UTC(2020, 0, 1 + index, 12, index)),
}));

export const booksInCents = books.map((book) => ({ ...book, price: book.price * 100 }));

export const rows = datedBooks.map(({ id, title, genre, price, inStock, tags, added }) => ({
  id,
  key: `3f2b8c1e-7a4d-4e9b-b6c5-${String(id).padStart(12, "0")}`,
  title,
  subtitle: id % 2 ? null : "A second look",
  genre,
  price,
  inStock,
  tags,
  details: { pages: 100 + id, language: "en" },
  added,
}));

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { queries } from "./queries.js";

const PAGE_SIZE = 5;

export function BookList() {
  const [offset, setOffset] = useState(0);
  const { data, error } = useQuery(
    queries.books.list.queryOptions({ offset, limit: PAGE_SIZE }, { placeholderData: keepPreviousData }),
  );
  if (error) return <p role="alert">{error.message}</p>;
  if (!data) return <p>Loading…</p>;

  const end = Math.min(offset + PAGE_SIZE, data.total);
  return (
    <section>
      <ul>
        {data.books.map((book) => (
          <li key={book.id}>
            <span>
              <cite>{book.title}</cite> by {book.author}
            </span>
            <time>{book.added.toLocaleDateString()}</time>
          </li>
        ))}
      </ul>
      <nav>
        <button type="button" disabled={offset === 0} onClick={() => setOffset(offset - PAGE_SIZE)}>
          Previous
        </button>
        <output>
          {offset + 1} to {end} of {data.total}
        </output>
        <button type="button" disabled={end === data.total} onClick={() => setOffset(end)}>
          Next
        </button>
      </nav>
    </section>
  );
}

import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import type { QueryError } from "tapir-ts/query";
import type { api } from "./api.js";
import { queries } from "./queries.js";

const EMPTY = { title: "", author: "" };
const LABELS = { title: "Title", author: "Author" };

/** The declared 422, the server's refusal and the client's own check all point at fields. */
function fieldErrorsOf(error: QueryError<typeof api.books.add> | null) {
  if (error?.status === 422) return error.error.errors;
  if (error?.kind === "refused") return error.problem?.errors;
  return error?.kind === "input" ? error.errors : undefined;
}

export function AddBook() {
  const queryClient = useQueryClient();
  const [book, setBook] = useState(EMPTY);
  const add = useMutation(
    queries.books.add.mutationOptions({
      onSuccess() {
        setBook(EMPTY);
        return queryClient.invalidateQueries({ queryKey: queries.books.key() });
      },
    }),
  );
  const errors = fieldErrorsOf(add.error);

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        add.mutate({ book });
      }}
    >
      <h2>Add a book</h2>
      {(["title", "author"] as const).map((field) => {
        const message = errors?.find(({ pointer }) => pointer === `/${field}`)?.message;
        return (
          <div key={field}>
            <label>
              {LABELS[field]}
              <input
                value={book[field]}
                aria-invalid={message !== undefined}
                onChange={({ target }) => setBook({ ...book, [field]: target.value })}
              />
            </label>
            {message && <p role="alert">{message}</p>}
          </div>
        );
      })}
      {add.error && !errors && <p role="alert">{add.error.message}</p>}
      <button type="submit" disabled={add.isPending}>
        Add
      </button>
    </form>
  );
}

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { AddBook } from "./add-book.js";
import { BookList } from "./book-list.js";

createRoot(document.body.appendChild(document.createElement("main"))).render(
  <QueryClientProvider client={new QueryClient()}>
    <h1>Bookshop</h1>
    <BookList />
    <AddBook />
  </QueryClientProvider>,
);

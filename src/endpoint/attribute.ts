/** Names one kind of data that endpoints carry for guards and interceptors. */
export interface AttributeKey<T> {
  readonly name: string;
  readonly "~value"?: T;
}

/**
 * A new key for `.attribute`. Two keys differ even if they have one name.
 *
 * @example
 * ```ts
 * import { attributeKey, endpoint } from "tapir-ts";
 *
 * const role = attributeKey<"editor" | "admin">("role");
 * const remove = endpoint.delete("/books/{id}").attribute(role, "admin");
 * remove.attribute(role); // "admin"
 * ```
 */
export function attributeKey<T>(name: string): AttributeKey<T> {
  return Object.freeze({ name });
}

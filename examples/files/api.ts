import { auth, endpoint, file, json, multipart } from "tapir-ts";
import * as z from "zod";

const Message = z.object({ message: z.string() });

export const member = endpoint
  .prefix("/files")
  .securityIn({ token: auth.bearer() })
  .errorOut(401, json(Message));

export const api = {
  upload: member
    .post("/")
    .limits({ uploadBytes: 500 * 2 ** 20 })
    .in({ form: multipart(z.object({ file: z.file() })) })
    .out(201, json(z.object({ id: z.uuid(), size: z.int() }))),

  download: member.get("/{id}", { id: z.uuid() }).out(file()).errorOut(404, json(Message)),
};

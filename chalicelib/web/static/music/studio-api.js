import { api } from "../lib/api.js";

// NextUp refuses these in a bare word or a list, neither of which is fit to show.
const REFUSALS = {
  400: "The station did not accept that. Check it and try again.",
  401: "You are signed out. Sign in again; what you typed is kept.",
  403: "You do not have the role for that.",
  404: "That is no longer in the library.",
};

export async function studio(method, path, body, options) {
  try {
    return await api(method, `/studio/api${path}`, body, options);
  } catch (error) {
    if (error.message.startsWith("The station is busy")) error.message = REFUSALS[error.status] ?? error.message;
    throw error;
  }
}

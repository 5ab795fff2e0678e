// CloudFront runs this on requests for sockets and for audio, after it has chosen their origin.
// Its JavaScript is little more than ES5, and the text must fit a 4 KB template parameter.

const OBJECTS = "/_objects";
const SOCKET_STAGE = "/api";

// eslint-disable-next-line no-unused-vars
function handler(event) {
  const request = event.request;
  if (request.uri.startsWith(OBJECTS + "/")) {
    request.uri = request.uri.slice(OBJECTS.length);
    delete request.headers.authorization;
    return request;
  }
  // A WebSocket API has no paths, so the room moves into the query.
  if (request.uri.startsWith("/api/channels/")) {
    const room = roomIn(request.uri);
    if (!room) return { statusCode: 404, statusDescription: "Not Found" };
    request.querystring.room = { value: room };
  }
  request.uri = SOCKET_STAGE;
  return request;
}

function roomIn(path) {
  const found = /^\/api\/channels\/([^/]+)\/ws$/.exec(path);
  // These are plain in a path, and would end or change a value in a query.
  return found && found[1].replace(/[&;=+|]/g, (mark) => encodeURIComponent(mark));
}

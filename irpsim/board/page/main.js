// The server holds the plan. `server` brings it into the `store`, and each other module draws one part of the
// page from there, and asks the server for what the user wants changed.

import "./files.js";
import "./header.js";
import "./keys.js";
import "./map/map.js";
import "./morning/changes.js";
import "./morning/morning.js";
import "./panels/details.js";
import "./panels/findings.js";
import "./panels/sites.js";
import "./plan/dragging.js";
import "./plan/player.js";
import "./status.js";
import { connect } from "./server.js";

connect();

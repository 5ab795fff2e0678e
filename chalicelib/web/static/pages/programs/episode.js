export { wireButtons as default } from "../../programs/listening.js";

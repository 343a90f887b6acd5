export { DashboardGrid } from "../parts/dashboard-grid.js";

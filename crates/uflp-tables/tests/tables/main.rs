//! Tables as people save them.

mod columns;
mod files;
mod folder;
mod geography;
mod numbers;
mod pairs;
mod places;
mod properties;
mod workbooks;

// The bundler gives the text of a grammar's file.
declare module "*.earley" {
  const text: string;
  export default text;
}
declare module "*.bnf" {
  export { default } from "*.earley";
}
declare module "*.ne" {
  export { default } from "*.earley";
}
declare module "*.pcfg" {
  export { default } from "*.earley";
}
declare module "*.jerly" {
  export { default } from "*.earley";
}
declare module "*.txt" {
  export { default } from "*.earley";
}
declare module "*.abnf" {
  export { default } from "*.earley";
}
declare module "*.ebnf" {
  export { default } from "*.earley";
}
declare module "*.y" {
  export { default } from "*.earley";
}
declare module "*.g4" {
  export { default } from "*.earley";
}

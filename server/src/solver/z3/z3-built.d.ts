declare module 'z3-solver/build/z3-built' {
  const start: unknown;
  export default start;
}

export default (): never => {
  throw new Error('This robot is not built yet.');
};

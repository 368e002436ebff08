declare module 'des.js' {
  interface Cipher {
    update(data: ArrayLike<number>): number[];
    final(): number[];
  }
  interface Algorithm {
    create(options: {
      type: 'encrypt' | 'decrypt';
      key: ArrayLike<number>;
      iv: ArrayLike<number>;
      padding: false;
    }): Cipher;
  }
  const des: { DES: Algorithm; EDE: Algorithm; CBC: { instantiate(base: Algorithm): Algorithm } };
  export default des;
}

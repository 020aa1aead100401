// Sealed piece by piece, a file is never in memory twice. Stored files are read by this size too.
export const PIECE_BYTES = 256 * 1024;

export function countOfPieces(size: number): number {
  return Math.ceil(size / PIECE_BYTES);
}

/** They share the memory of `bytes`. */
export function piecesOf(bytes: Buffer): Buffer[] {
  return Array.from({ length: countOfPieces(bytes.length) }, (_, index) =>
    bytes.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
  );
}

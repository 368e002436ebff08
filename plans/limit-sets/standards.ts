export const ISO_14443_2_2001 = 'ISO/IEC 14443-2:2001';
export const ISO_14443_3_2001 = 'ISO/IEC 14443-3:2001';
export const ISO_14443_4_2001 = 'ISO/IEC 14443-4:2001';
export const AMD_7 = 'ISO/IEC 10373-6:2001/Amd 7';
export const ICAO_PART_4 = 'ICAO RF test standard part 4 v1.01';

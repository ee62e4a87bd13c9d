/** RACF's own users, which only hold certificates: nobody can sign on as one, or alter it. */
export const ANCHORS = `EXEMPT(RACF(KEY=('irrcerta' 'irrmulti' 'irrsitec')))`;

import iconv from 'iconv-lite';
import { nameDecoder } from './name-encoding.ts';

test.each([
  ['cp437', ['Résumé.txt', 'Größe.txt', 'Köln/März.pdf', 'año.doc', 'été.jpg']],
  ['cp850', ['Søren.txt']],
  ['windows-1252', ['café.txt', 'Übersicht.txt']],
  ['shift_jis', ['表.txt', 'テスト.txt', '日本語のファイル.txt', '資料/報告書.pdf']],
  ['gbk', ['中文.txt', '测试文件.txt', '新建文件夹/照片.jpg']],
  ['big5', ['測試檔案.txt', '新增資料夾/照片.jpg']],
  ['euc-kr', ['한글.txt', '새 폴더/사진.jpg']],
  ['cp866', ['Отчёт.txt', 'Новая папка/документ.doc']],
  ['windows-1251', ['Новая папка/документ.doc']],
  ['utf8', ['naïve 日本.txt']],
])('names in %s are read, alone and together', (encoding, names) => {
  const raw = names.map((name) => iconv.encode(name, encoding));
  expect(raw.map((name) => nameDecoder([name])(name))).toEqual(names);
  expect(raw.map(nameDecoder(raw))).toEqual(names);
});
